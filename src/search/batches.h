/* The outer pipeline. Each job is a batch of a few entries of one directory, which one worker
 * searches from start to finish while others search later ones. */
#ifndef SEARCH_BATCHES_H
#define SEARCH_BATCHES_H

#include "search/worker.h"

/* Searches all inputs. Returns false if there is no memory to begin. */
bool search_batches(struct searcher *searcher);

#endif

/* libkmpgrep: fixed-string search in linear time. This header includes all the others. */
#ifndef KMPGREP_KMP_H
#define KMPGREP_KMP_H

#include <kmpgrep/core.h>
#include <kmpgrep/dict.h>
#include <kmpgrep/pattern.h>
#include <kmpgrep/stream.h>
#include <kmpgrep/tables.h>

#endif

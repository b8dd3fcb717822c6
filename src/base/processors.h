/* The processors that this process may use. */
#ifndef BASE_PROCESSORS_H
#define BASE_PROCESSORS_H

#include <pthread.h>
#include <stddef.h>

size_t processor_count(void);

/* Linux often queues a new thread behind its creator, and takes milliseconds to notice an idle
 * processor. This bars `thread` from the caller's processor, where the system allows it. */
void processor_send_away(pthread_t thread);

/* Lets the calling thread use all of the process's processors again. */
void processor_release(void);

#endif

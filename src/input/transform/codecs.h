/* What all the decompressors of a run share. */
#ifndef INPUT_TRANSFORM_CODECS_H
#define INPUT_TRANSFORM_CODECS_H

#include <pthread.h>

struct codecs {
    pthread_mutex_t lock; /* held while a program is started: see pipe_open */
};

#define CODECS_INITIALIZER                                                                         \
    {                                                                                              \
        .lock = PTHREAD_MUTEX_INITIALIZER                                                          \
    }

#endif

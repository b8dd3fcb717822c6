/* Pipes that carry much data. */
#ifndef BASE_PIPE_H
#define BASE_PIPE_H

/* Enlarges the buffer of `fd`, if it is a pipe and the system agrees. With the usual 64 KiB, writer
 * and reader spend much of their time waking each other. */
void pipe_enlarge(int fd);

#endif

/* The scheduler. What it promises to serialise is in plain variables, for ThreadSanitizer
 * to watch. */
#include <sched.h>
#include <stdatomic.h>

#include "random.h"
#include "require.h"
#include "search/scheduler.h"
#include "suites.h"

enum { WORKERS = 4, SLOTS = WORKERS * JOBS_PER_WORKER };

/* A row of numbered jobs. */
struct row {
    struct scheduler *scheduler;
    struct pipeline pipeline;
    size_t length;
    size_t large_from; /* so many claims */
    size_t stop_after; /* so many commits; 0 for never */
    size_t inner;      /* each job waits for its turn, and runs a row of this length */
    enum level level;
    bool hesitates; /* claims answer CLAIM_LATER at times */
    bool frugal;    /* each worker has only two jobs */
    bool meets;     /* the first job waits for the second to be worked on */

    struct random random;
    size_t claimed;
    size_t joined;
    size_t numbers[SLOTS];
    bool worked[SLOTS];
    atomic_size_t committed;
    atomic_bool second_is_done;
    atomic_bool busy[WORKERS];
};

static enum claim claim(void *context, size_t job, size_t worker, bool may_wait)
{
    (void)worker;
    struct row *row = context;
    REQUIRE(job < SLOTS && job % JOBS_PER_WORKER < row->pipeline.jobs_per_worker);
    REQUIRE(!may_wait || row->claimed == row->committed);
    if (row->hesitates && !may_wait && random_below(&row->random, 3) == 0) {
        return CLAIM_LATER;
    }
    if (row->claimed == row->length) {
        return CLAIM_END;
    }
    row->numbers[job] = row->claimed++;
    row->worked[job] = false;
    return CLAIM_JOB;
}

static void work(void *context, size_t job, size_t worker)
{
    struct row *row = context;
    REQUIRE(worker < WORKERS && !atomic_exchange(&row->busy[worker], true));
    const size_t number = row->numbers[job];
    while (row->meets && number == 0 && !row->second_is_done) {
        sched_yield();
    }
    if (number % 7 == 3) {
        sched_yield();
    }
    REQUIRE(!row->worked[job]);
    row->worked[job] = true;
    if (number == 1) {
        row->second_is_done = true;
    }
    row->busy[worker] = false;
}

static bool is_large(void *context)
{
    const struct row *row = context;
    return row->claimed >= row->large_from;
}

static void join(void *context, size_t job, size_t worker)
{
    struct row *row = context;
    REQUIRE(worker < WORKERS && row->worked[job] && row->numbers[job] == row->joined++);
}

static void run(struct row *row, size_t worker);

/* Some jobs wait for their turn here. NOLINTNEXTLINE(misc-no-recursion) */
static void finish(void *context, size_t job, size_t worker)
{
    struct row *row = context;
    const size_t number = row->numbers[job];
    if ((number % 5 != 0 && row->inner == 0) ||
        !scheduler_await_turn(row->scheduler, row->level, job, worker)) {
        return;
    }
    REQUIRE(number == row->committed && scheduler_has_turn(row->scheduler, row->level, job));
    if (row->inner > 0) {
        struct row inner = {.scheduler = row->scheduler,
                            .pipeline.workers = number % 4 * 2,
                            .level = INNER,
                            .length = row->inner,
                            .stop_after = number % 3 * 5,
                            .hesitates = number % 2 == 0};
        run(&inner, worker);
    }
}

static bool commit(void *context, size_t job)
{
    struct row *row = context;
    REQUIRE(row->worked[job] && row->numbers[job] == row->committed);
    return ++row->committed != row->stop_after;
}

static void run_step(void *context, size_t step, size_t job, size_t worker)
{
    static void (*const STEPS[])(void *, size_t, size_t) = {work, join, finish};
    STEPS[step](context, job, worker);
}

static void run(struct row *row, size_t worker)
{
    static const bool IS_ORDERED[] = {false, true, false};
    row->pipeline.context = row;
    row->pipeline.jobs_per_worker = row->frugal ? 2 : JOBS_PER_WORKER;
    row->pipeline.is_large = is_large;
    row->pipeline.claim = claim;
    row->pipeline.run = run_step;
    row->pipeline.is_ordered = IS_ORDERED;
    row->pipeline.step_count = COUNT(IS_ORDERED);
    row->pipeline.commit = commit;
    scheduler_run(row->scheduler, &row->pipeline, worker);
    REQUIRE(row->committed == (row->stop_after > 0 ? row->stop_after : row->length));
    for (size_t i = 0; i < WORKERS; i++) {
        REQUIRE(!row->busy[i]);
    }
}

static bool init_worker(void *context, size_t worker)
{
    return worker < *(const size_t *)context;
}

/* Returns how many workers took part, given that only `available` of them can. */
static size_t schedule(struct row *row, size_t workers, size_t available)
{
    row->scheduler = scheduler_new(workers, init_worker, &available);
    ck_assert_ptr_nonnull(row->scheduler);
    run(row, 0);
    const size_t started = scheduler_workers(row->scheduler);
    scheduler_free(row->scheduler);
    return started;
}

START_TEST(each_job_is_worked_on_once_and_committed_in_order)
{
    for (size_t round = 0; round < 12; round++) {
        struct row row = {.pipeline = {.workers = WORKERS, .reserve = round % 3 * 3},
                          .length = round / 2 * 60,
                          .frugal = round % 4 > 1,
                          .hesitates = round % 2 == 0};
        ck_assert_uint_le(schedule(&row, (size_t)_i, WORKERS), (size_t)_i);
    }
}
END_TEST

START_TEST(a_later_job_may_finish_first)
{
    struct row row = {.pipeline.workers = WORKERS, .length = 100, .meets = true};
    ck_assert_uint_gt(schedule(&row, WORKERS, WORKERS), 1);
}
END_TEST

START_TEST(a_commit_can_stop_an_endless_row)
{
    for (size_t stop = 1; stop < 40; stop += 3) {
        struct row row = {.pipeline = {.workers = WORKERS, .reserve = stop % 2 * 6},
                          .length = SIZE_MAX,
                          .stop_after = stop};
        schedule(&row, (size_t)_i, WORKERS);
        ck_assert_uint_le(row.claimed, stop + (size_t)_i * JOBS_PER_WORKER);
    }
}
END_TEST

START_TEST(a_job_that_has_its_turn_can_run_an_inner_row)
{
    struct row row = {.pipeline = {.workers = WORKERS, .reserve = 6}, .length = 40, .inner = 20};
    schedule(&row, (size_t)_i, WORKERS);
    ck_assert_uint_eq(row.committed, 40);
}
END_TEST

START_TEST(no_thread_starts_for_a_short_or_private_row)
{
    struct row brief = {.pipeline.workers = WORKERS, .length = 7, .large_from = 8};
    ck_assert_uint_eq(schedule(&brief, WORKERS, WORKERS), 1);
    struct row unshared = {.length = 100};
    ck_assert_uint_eq(schedule(&unshared, WORKERS, WORKERS), 1);
}
END_TEST

START_TEST(the_workers_that_could_be_initialised_do_all_the_jobs)
{
    size_t none = 0;
    ck_assert_ptr_null(scheduler_new(WORKERS, init_worker, &none));
    for (size_t available = 1; available <= 2; available++) {
        struct row row = {.pipeline.workers = WORKERS, .length = 200};
        ck_assert_uint_eq(schedule(&row, WORKERS, available), available);
    }
}
END_TEST

Suite *scheduler_suite(void)
{
    TCase *tests = tcase_create("scheduler");
    tcase_add_loop_test(tests, each_job_is_worked_on_once_and_committed_in_order, 1, WORKERS + 1);
    tcase_add_test(tests, a_later_job_may_finish_first);
    tcase_add_loop_test(tests, a_commit_can_stop_an_endless_row, 1, WORKERS + 1);
    tcase_add_loop_test(tests, a_job_that_has_its_turn_can_run_an_inner_row, 1, WORKERS + 1);
    tcase_add_test(tests, no_thread_starts_for_a_short_or_private_row);
    tcase_add_test(tests, the_workers_that_could_be_initialised_do_all_the_jobs);
    return suite_of("scheduler", tests);
}

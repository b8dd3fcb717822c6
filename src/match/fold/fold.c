#include "match/fold/fold.h"

#include <stdlib.h>

bool folded_init(struct folded *folded, size_t capacity)
{
    /* A change, with its surroundings on one side at least, lies between any two gaps. */
    const size_t most_gaps = capacity / LEAST_REACH + 2;
    *folded = (struct folded){
        .text = malloc(capacity + MASK_BITS),
        .map.blocks = malloc((masks_for(capacity) + 1) * sizeof *folded->map.blocks),
        .map.gaps = malloc(most_gaps * sizeof *folded->map.gaps),
    };
    return folded->text != NULL && folded->map.blocks != NULL && folded->map.gaps != NULL;
}

void folded_free(struct folded *folded)
{
    free(folded->text);
    free(folded->map.blocks);
    free(folded->map.gaps);
}

static void copy_until(struct fold_writer *writer, size_t end)
{
    struct folded *out = writer->out;
    memcpy(out->text + out->length, writer->text + writer->at, end - writer->at);
    out->length += end - writer->at;
    writer->at = end;
}

void fold_leave_gap(struct fold_writer *writer, size_t end)
{
    struct folded *out = writer->out;
    if (writer->at > 0) {
        copy_until(writer, writer->at + writer->reach);
    }
    writer->skipped += end - writer->at;
    out->map.gaps[out->map.gap_count++] =
        (struct fold_gap){writer->at, end, out->length, writer->skipped};
    writer->at = end;
}

bool fold_end(struct fold_writer *writer)
{
    if (writer->at == 0) {
        return false;
    }
    if (writer->length - writer->at > writer->reach) {
        fold_leave_gap(writer, writer->length);
    } else {
        copy_until(writer, writer->length);
    }
    return true;
}

/* The last gap that lies at or before a folded offset, or NULL. */
static const struct fold_gap *gap_before_folded(const struct fold_map *map, size_t folded)
{
    size_t low = 0;
    for (size_t high = map->gap_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (map->gaps[middle].folded <= folded) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low > 0 ? &map->gaps[low - 1] : NULL;
}

/* The last gap that starts at or before an offset in the text, or NULL. */
static const struct fold_gap *gap_before_text(const struct fold_map *map, size_t text)
{
    size_t low = 0;
    for (size_t high = map->gap_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (map->gaps[middle].start <= text) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low > 0 ? &map->gaps[low - 1] : NULL;
}

static size_t skipped_through(const struct fold_gap *gap)
{
    return gap != NULL ? gap->total : 0;
}

/* Where the byte at `folded` is in the text, not counting gaps. */
static size_t find_kept_byte(const struct fold_map *map, size_t folded)
{
    if (folded + map->dropped >= map->count * MASK_BITS) {
        return folded + map->dropped;
    }
    /* Finds the last block that has no more than `folded` kept bytes before it. */
    size_t low = folded / MASK_BITS;
    for (size_t high = (folded + map->dropped) / MASK_BITS; low < high;) {
        const size_t middle = high - (high - low) / 2;
        if (middle * MASK_BITS - map->blocks[middle].dropped_before <= folded) {
            low = middle;
        } else {
            high = middle - 1;
        }
    }
    const struct fold_map_block *block = &map->blocks[low];
    size_t at = folded + block->dropped_before - low * MASK_BITS;
    for (uint64_t rest = block->dropped; rest != 0 && lowest_bit(rest) <= at; rest &= rest - 1) {
        at++;
    }
    return low * MASK_BITS + at;
}

size_t fold_map_to_text(const struct fold_map *map, size_t folded)
{
    return find_kept_byte(map, folded) + skipped_through(gap_before_folded(map, folded));
}

size_t fold_map_end_to_text(const struct fold_map *map, size_t folded)
{
    assert(folded > 0);
    /* The end lies past the last kept byte, and past the dropped bytes that belong to it. */
    size_t end = find_kept_byte(map, folded - 1) + 1;
    for (bool goes_on = true; goes_on && end / MASK_BITS < map->count;) {
        const struct fold_map_block *block = &map->blocks[end / MASK_BITS];
        const uint64_t stops = (~block->dropped | block->omitted) >> end % MASK_BITS;
        goes_on = stops == 0;
        end += goes_on ? MASK_BITS - end % MASK_BITS : lowest_bit(stops);
    }
    return end + skipped_through(gap_before_folded(map, folded - 1));
}

size_t fold_map_to_folded(const struct fold_map *map, size_t text)
{
    const struct fold_gap *gap = gap_before_text(map, text);
    if (gap != NULL && text < gap->end) {
        return gap->folded;
    }
    const size_t at = text - skipped_through(gap);
    if (at / MASK_BITS >= map->count) {
        return at - map->dropped;
    }
    const struct fold_map_block *block = &map->blocks[at / MASK_BITS];
    const size_t dropped =
        block->dropped_before + count_bits(block->dropped & low_bits(at % MASK_BITS + 1));
    return at - min_size(dropped, at);
}

bool fold_map_has_gap(const struct fold_map *map, size_t from, size_t to)
{
    const struct fold_gap *gap = gap_before_folded(map, to);
    return gap != NULL && gap->folded >= from;
}

static size_t count_omitted_before(const struct fold_map *map, size_t at)
{
    if (at / MASK_BITS >= map->count) {
        return map->omitted;
    }
    const struct fold_map_block *block = &map->blocks[at / MASK_BITS];
    return block->omitted_before + count_bits(block->omitted & low_bits(at % MASK_BITS));
}

bool fold_map_omits(const struct fold_map *map, size_t from, size_t to)
{
    if (map->omitted == 0) {
        return false;
    }
    const size_t skipped = skipped_through(gap_before_text(map, from));
    return count_omitted_before(map, to - skipped) > count_omitted_before(map, from - skipped);
}

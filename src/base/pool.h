/*
 * Counts the owners of data, and keeps one copy in the process of data that no longer changes
 * (interning). Items are told apart by their contents, so neither a file's name nor a change to the
 * file can mislead it. Any thread but the audio thread.
 */
#ifndef TR_BASE_POOL_H
#define TR_BASE_POOL_H

#include <stdatomic.h>
#include <stdbool.h>

typedef bool tr_pool_equal(const void *one, const void *other);

/* The first member of an item. It starts with one owner, and the rest zero. */
typedef struct tr_pool_link {
    atomic_uint owners;
    tr_pool_equal *equal; /* NULL outside the pool */
    struct tr_pool_link *next;
} tr_pool_link;

/*
 * Adds an owner to the item in the pool that is equal to this one, and returns it. If there is
 * none, that is this one, which joins the pool unless it already has several owners.
 */
void *tr_pool_share(tr_pool_link *item, tr_pool_equal *equal);

/* Drops an owner. True for the last, who then frees the item. */
bool tr_pool_drop(tr_pool_link *item);

#endif

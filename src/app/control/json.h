/* Values into and out of JSON. A value that is missing or of another type reads as none. */
#ifndef TR_APP_CONTROL_JSON_H
#define TR_APP_CONTROL_JSON_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>

/* NAN and NULL give null, and text is made printable. */
json_t *tr_json_number(double value);
json_t *tr_json_count(size_t value);
json_t *tr_json_text(const char *value);
json_t *tr_json_numbers(const float *values, size_t count);

typedef struct {
    const char *key;
    json_t *value;
} tr_json_field;

/* It takes over the values of the fields, which end with a NULL key. */
json_t *tr_json_object(const tr_json_field *fields);

#define TR_JSON_OBJECT(...) tr_json_object((const tr_json_field[]){__VA_ARGS__, {0}})

/* One line, for the caller to free, or NULL. It takes `value` over. */
char *tr_json_line(json_t *value, size_t digits);

/* A loop over the list that `object` has under `key`. */
#define TR_JSON_EACH(item, object, key)                                                         \
    for (size_t item##_index = 0; item##_index < json_array_size(json_object_get(object, key)); \
         ++item##_index)                                                                        \
        for (const json_t *(item) = json_array_get(json_object_get(object, key), item##_index); \
             (item); (item) = NULL)

/* None is NAN, 0, false, and for text "". With a NULL key, the text is `object` itself. */
double tr_json_get_number(const json_t *object, const char *key);
size_t tr_json_get_count(const json_t *object, const char *key);
bool tr_json_get_flag(const json_t *object, const char *key);
const char *tr_json_get_text(const json_t *object, const char *key);

/* Whether the value is what tr_json_text makes of `text`. */
bool tr_json_has_text(const json_t *object, const char *key, const char *text);

#endif

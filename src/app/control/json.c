#include "app/control/json.h"

#include "base/bounds.h"
#include "base/maths.h"
#include "base/printable.h"
#include "base/quantity.h"

#include <limits.h>
#include <string.h>

json_t *tr_json_number(double value)
{
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *tr_json_count(size_t value)
{
    return json_integer((json_int_t)value);
}

json_t *tr_json_text(const char *value)
{
    char shown[TR_MAX_LIST * TR_QUANTITY_SIZE];

    return value ? json_string(tr_printable(value, shown, sizeof shown)) : json_null();
}

json_t *tr_json_numbers(const float *values, size_t count)
{
    json_t *const numbers = json_array();

    for (size_t i = 0; i < count; ++i) {
        json_array_append_new(numbers, tr_json_number((double)values[i]));
    }
    return numbers;
}

json_t *tr_json_object(const tr_json_field *fields)
{
    json_t *const object = json_object();

    for (; fields->key; ++fields) {
        json_object_set_new(object, fields->key, fields->value);
    }
    return object;
}

char *tr_json_line(json_t *value, size_t digits)
{
    char *const line = json_dumps(value, JSON_REAL_PRECISION(digits));

    json_decref(value);
    return line;
}

double tr_json_get_number(const json_t *object, const char *key)
{
    const json_t *const value = json_object_get(object, key);

    return json_is_number(value) ? json_number_value(value) : (double)NAN;
}

size_t tr_json_get_count(const json_t *object, const char *key)
{
    return (size_t)tr_clamp(json_number_value(json_object_get(object, key)), 0.0, INT_MAX);
}

bool tr_json_get_flag(const json_t *object, const char *key)
{
    return json_is_true(json_object_get(object, key));
}

const char *tr_json_get_text(const json_t *object, const char *key)
{
    const char *const text = json_string_value(key ? json_object_get(object, key) : object);

    return text ? text : "";
}

bool tr_json_has_text(const json_t *object, const char *key, const char *text)
{
    char shown[2 * PATH_MAX];

    return strcmp(tr_json_get_text(object, key), tr_printable(text, shown, sizeof shown)) == 0;
}

/* How a file stores its samples. */
#ifndef TR_FILES_AUDIO_SAMPLE_FORMAT_H
#define TR_FILES_AUDIO_SAMPLE_FORMAT_H

typedef enum {
    TR_SAMPLES_FLOAT,
    TR_SAMPLES_16,
    TR_SAMPLES_24,
    TR_SAMPLES_32,
} tr_sample_format;

/* As --bits takes them, in the order above: "float", "16", "24", "32". Ends with NULL. */
extern const char *const tr_sample_format_names[];

unsigned tr_sample_bits(tr_sample_format format);

/* From and to the SF_FORMAT_ subtypes of libsndfile. */
tr_sample_format tr_sample_format_of(int subtype);
int tr_sample_subtype(tr_sample_format format);

#endif

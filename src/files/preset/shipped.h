#ifndef TR_FILES_PRESET_SHIPPED_H
#define TR_FILES_PRESET_SHIPPED_H

#include <limits.h>
#include <stdbool.h>

/* Finds the folder of shipped presets, from a build tree or an install, even one that was moved. */
bool tr_shipped_presets(char folder[PATH_MAX]);

#endif

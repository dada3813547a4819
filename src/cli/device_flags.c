#include "cli/call.h"

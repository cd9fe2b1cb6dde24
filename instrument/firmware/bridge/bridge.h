#pragma once

#include "board.h"

enum { BRIDGE_INPUT, SUPPLY_INPUT, ANALOGUE_INPUTS };

// The strain-gauge bridge: analogue.c or hx711.c, whichever is linked.
void bridge_start(void);
bool bridge_due(uint32_t since_last_ms);
// Appends a number, or ovf for a clipped reading, or nan for none.
void bridge_print(struct line *line);

// The shaft's speed in hundredths of an rpm.
uint32_t speed_read(void);

// The fg1 protocol: frames in and out.
#pragma once

#include <stdint.h>

// Acts on each whole and valid command that has arrived.
void fg1_listen(uint32_t now);
void fg1_identify(void);
void fg1_telemetry(const uint32_t *values, uint8_t count);

// The output on D9, and the rules for who may drive it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define FULL_DUTY 1000

// The flags of $TEL.
enum {
	FLAG_WATCHDOG = 1,
	FLAG_STOP_SWITCH = 2,
	FLAG_LOCAL = 4,
	FLAG_OVERCURRENT = 8,
};

struct motor_inputs {
	bool stop_open, local;
	uint16_t knob; // as a duty
	uint32_t milliamps;
};

void motor_start(void);
// Applies the interlocks. Call it each millisecond.
void motor_watch(const struct motor_inputs *inputs, uint32_t now);

// The host's $DUTY and $STOP.
void motor_command(uint16_t duty, uint32_t now);
void motor_stop(void);

uint16_t motor_duty(void);
uint8_t motor_flags(void);

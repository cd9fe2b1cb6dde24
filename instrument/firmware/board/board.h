// What both firmwares need of an ATmega328P at 16 MHz. Nothing here waits:
// interrupts fill and drain buffers, and the main loop runs each millisecond.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// Starts the clock, the UART, the pulse inputs and the hardware watchdog, and
// scans the analogue inputs from A0 up.
void board_start(uint8_t analogue_inputs);

// Sleeps until the next millisecond and returns it. It alone feeds the hardware
// watchdog, so a stuck loop or a stopped clock resets the chip.
uint32_t board_tick(void);

// Both wrap at 32 bits. Microseconds come in steps of 4.
uint32_t clock_ms(void);
uint32_t clock_us(void);

// A line being put together. The longest, $TEL, is under 100 bytes.
struct line {
	uint8_t length;
	char text[120];
};

void line_char(struct line *line, char c);
void line_text(struct line *line, const char *text);
// Appends value / 10^decimals.
void line_number(struct line *line, uint32_t value, uint8_t decimals);

void serial_start(void);
// Queues the line and CR LF, or drops all of it if there is no room.
void serial_send(const struct line *line);
// Returns the next byte, or -1. A byte that came damaged, or after a loss, is 0.
int16_t serial_read(void);

#define ADC_INPUTS 6
// Means are in 64ths of a count, to keep what averaging gains.
#define ADC_FRACTION 64

void adc_start(uint8_t inputs);
// The mean of an input since it was last asked for.
uint16_t adc_mean(uint8_t input);

// Scales a mean, given what an input at the reference voltage stands for.
static inline uint32_t adc_scale(uint16_t mean, uint32_t full_scale)
{
	return mean * (full_scale >> 16) + ((mean * (full_scale & 0xFFFF) + 0x8000) >> 16);
}

enum pulse_input { PULSE_D2, PULSE_D3 };

// A count of falling edges, and when the last came.
struct pulses {
	uint32_t count, ms, us;
};

void pulse_start(void);
struct pulses pulse_read(enum pulse_input input);

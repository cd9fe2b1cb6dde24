// A bridge on channel A of an HX711, at a gain of 128, in signed counts.
#include <avr/io.h>
#include <util/atomic.h>
#include <util/delay.h>

#include "bridge.h"

#define DATA_PIN PD6
#define CLOCK_PIN PD7

// Longer than the chip takes to settle after power-up at 10 samples a second.
#define MISSING_MS 500

#define SIGN 0x800000UL

void bridge_start(void)
{
	PORTD |= _BV(DATA_PIN); // so that a missing chip is never ready
	DDRD |= _BV(CLOCK_PIN);
}

static bool ready(void)
{
	return bit_is_clear(PIND, DATA_PIN);
}

static bool clock_bit(void)
{
	// An interrupt must not stretch the pulse: 60 µs high powers the chip down.
	ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
		PORTD |= _BV(CLOCK_PIN);
		_delay_us(1);
		PORTD &= ~_BV(CLOCK_PIN);
	}
	_delay_us(1);
	return bit_is_set(PIND, DATA_PIN);
}

bool bridge_due(uint32_t since_last_ms)
{
	// The least wait keeps a data line stuck low from flooding the UART.
	return since_last_ms >= (ready() ? 10 : MISSING_MS);
}

void bridge_print(struct line *line)
{
	uint32_t word = 0;
	bool valid = ready();
	if (valid) {
		for (uint8_t i = 0; i < 24; i++)
			word = word << 1 | clock_bit();
		valid = clock_bit(); // the 25th pulse picks the gain, and a live chip answers high
	}
	if (!valid) {
		line_text(line, "nan");
	} else if (word == SIGN || word == SIGN - 1) {
		line_text(line, "ovf");
	} else if (word & SIGN) {
		line_char(line, '-');
		line_number(line, 2 * SIGN - word, 0);
	} else {
		line_number(line, word, 0);
	}
}

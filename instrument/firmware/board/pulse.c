// Falling edges on D2 and D3, counted and timed in their interrupts.
#include "board.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

// An edge sooner than this after the last is ringing. A reed switch needs about 5000.
#ifndef D2_GAP_US
#define D2_GAP_US 200
#endif
#ifndef D3_GAP_US
#define D3_GAP_US 200
#endif

static volatile struct pulses inputs[2];

void pulse_start(void)
{
	PORTD |= _BV(PD2) | _BV(PD3); // pull-ups, for open-collector sensors
	EICRA = _BV(ISC01) | _BV(ISC11);
	EIFR = _BV(INTF0) | _BV(INTF1);
	EIMSK = _BV(INT0) | _BV(INT1);
}

static void edge(volatile struct pulses *input, uint32_t gap_us)
{
	uint32_t us = clock_us();
	if (us - input->us < gap_us)
		return;
	input->count++;
	input->us = us;
	input->ms = clock_ms();
}

ISR(INT0_vect)
{
	edge(&inputs[PULSE_D2], D2_GAP_US);
}

ISR(INT1_vect)
{
	edge(&inputs[PULSE_D3], D3_GAP_US);
}

struct pulses pulse_read(enum pulse_input input)
{
	struct pulses copy;
	ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
		copy = inputs[input];
	}
	return copy;
}

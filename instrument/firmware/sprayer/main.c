// The sprayer controller: one motor, two pulse inputs and the battery, over fg1.
#include <avr/io.h>

#include "board.h"
#include "fg1.h"
#include "motor.h"
#include "settings.h"

#define TELEMETRY_MS 20
#define STOP_PIN PD4  // held to ground by the stop switch, so a cut wire stops too
#define LOCAL_PIN PD5 // to ground for the knob

enum { BATTERY, CURRENT, SPARE_2, SPARE_3, KNOB, ANALOGUE_INPUTS };

// Counts at each end of the knob's travel that mean off and full.
#define KNOB_MARGIN 40
#define KNOB_SPAN (1023 - 2 * KNOB_MARGIN)

#define FULL_SCALE_MA (REFERENCE_MV * 1000.0 / CURRENT_MV_PER_A)
#define ZERO_MA (CURRENT_ZERO_MV * 1000.0 / CURRENT_MV_PER_A)
_Static_assert(LIMIT_MA < (int32_t)(0.99 * (FULL_SCALE_MA - ZERO_MA)), "LIMIT_MA is more than the sensor can read");

static uint16_t counts(uint8_t input)
{
	return adc_scale(adc_mean(input), 1024);
}

static uint16_t read_knob(void)
{
	uint16_t position = counts(KNOB);
	if (position <= KNOB_MARGIN)
		return 0;
	uint32_t duty = (uint32_t)(position - KNOB_MARGIN) * FULL_DUTY / KNOB_SPAN;
	return duty < FULL_DUTY ? duty : FULL_DUTY;
}

// Without its sign: a sensor fitted backwards still trips, and so does a dead one at 0 V.
static uint32_t read_milliamps(void)
{
	int32_t milliamps = adc_scale(adc_mean(CURRENT), FULL_SCALE_MA) - (uint32_t)ZERO_MA;
	return milliamps < 0 ? -milliamps : milliamps;
}

static void report(uint32_t milliamps)
{
	struct pulses wheel = pulse_read(PULSE_D2), flow = pulse_read(PULSE_D3);
	uint32_t values[] = {
		clock_ms(), // read after the pulses, so that none is later than it
		motor_duty(),
		wheel.count, wheel.ms,
		flow.count, flow.ms,
		adc_scale(adc_mean(BATTERY), REFERENCE_MV * (double)BATTERY_DIVIDER), milliamps,
		counts(SPARE_2), counts(SPARE_3),
		motor_flags(),
	};
	fg1_telemetry(values, sizeof values / sizeof *values);
}

int main(void)
{
	motor_start();
	PORTD |= _BV(STOP_PIN) | _BV(LOCAL_PIN);
	board_start(ANALOGUE_INPUTS);
	serial_send(&(struct line){0}); // ends the line that a reset may have cut
	fg1_identify();

	// Not 0, which would free a knob that has not been read yet.
	struct motor_inputs inputs = {.knob = FULL_DUTY};
	for (uint32_t reported = 0;;) {
		uint32_t now = board_tick();
		bool due = now - reported >= TELEMETRY_MS;
		if (due) {
			reported += TELEMETRY_MS;
			inputs.knob = read_knob();
			inputs.milliamps = read_milliamps();
		}
		inputs.stop_open = bit_is_set(PIND, STOP_PIN);
		inputs.local = bit_is_clear(PIND, LOCAL_PIN);
		fg1_listen(now);
		motor_watch(&inputs, now);
		if (due)
			report(inputs.milliamps);
	}
}

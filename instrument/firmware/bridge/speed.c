// Shaft speed from the time between pulses on D2. Counting them instead would
// give nothing at 540 rpm, where one comes in eleven lines.
#include "bridge.h"
#include "settings.h"

// Hundredths of an rpm, at one pulse a microsecond.
#define SCALE (100 * 60e6 / PULSES_PER_TURN)

uint32_t speed_read(void)
{
	static struct pulses last;
	static bool turning; // so the last pulse is recent enough to time from
	static float period_us;

	uint32_t now = clock_us(); // first, or a pulse in between would look overdue
	struct pulses latest = pulse_read(PULSE_D2);
	if (latest.count != last.count) {
		if (turning)
			period_us = (float)(latest.us - last.us) / (latest.count - last.count);
		turning = true;
		last = latest;
	}
	int32_t waited_us = now - last.us;
	if (waited_us >= STANDSTILL_MS * 1000L) {
		turning = false;
		period_us = 0;
	}
	if (period_us == 0)
		return 0;
	// An overdue pulse shows that the shaft has slowed at least so much.
	return SCALE / (waited_us > period_us ? waited_us : period_us) + 0.5;
}

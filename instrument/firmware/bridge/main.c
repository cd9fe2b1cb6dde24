// The torquemeter: prints its bridge, the supply and the shaft's speed, as in
//
//	ms:1520 bridge:2.9980 supply:12.012 speed:540.00
#include "bridge.h"
#include "settings.h"

static void report(uint32_t now)
{
	struct line line = {0};
	line_text(&line, "ms:");
	line_number(&line, now, 0);
	line_text(&line, " bridge:");
	bridge_print(&line);
	line_text(&line, " supply:");
	line_number(&line, adc_scale(adc_mean(SUPPLY_INPUT), REFERENCE_MV * (double)SUPPLY_DIVIDER), 3);
	line_text(&line, " speed:");
	line_number(&line, speed_read(), 2);
	serial_send(&line);
}

int main(void)
{
	bridge_start();
	board_start(ANALOGUE_INPUTS);
	serial_send(&(struct line){0}); // fieldgauge trusts only a line whose start it saw

	for (uint32_t reported = 0;;) {
		uint32_t now = board_tick();
		if (bridge_due(now - reported)) {
			reported = now;
			report(now);
		}
	}
}

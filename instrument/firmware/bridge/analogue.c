// An amplified bridge on A0, in volts.
#include "bridge.h"
#include "settings.h"

void bridge_start(void)
{
	// The board is scanning A0 already.
}

bool bridge_due(uint32_t since_last_ms)
{
	return since_last_ms >= SAMPLE_MS;
}

void bridge_print(struct line *line)
{
	uint16_t mean = adc_mean(BRIDGE_INPUT);
	if (mean < ADC_FRACTION || mean > 1022U * ADC_FRACTION)
		line_text(line, "ovf");
	else
		line_number(line, adc_scale(mean, REFERENCE_MV * 10UL), 4);
}

// Switches, pulses, voltages and an HX711 on the pins, and a probe on D9.
#include "simboard.h"

#include <avr_adc.h>
#include <avr_ioport.h>
#include <avr_timer.h>
#include <stdio.h>
#include <string.h>

// Addresses in the ATmega328P's data space.
enum { DDRB = 0x24, PIND = 0x29, PORTD = 0x2B };
enum { PWM_PIN = 1, HX711_DATA = 6, HX711_CLOCK = 7 };

static avr_t *avr;
static uint8_t driven, levels;
static avr_cycle_count_t half_periods[8];

static struct {
	bool high;
	unsigned rises;
	avr_cycle_count_t since, updated, last_high, high_time;
	avr_cycle_count_t first_rise, last_rise, high_at_first, high_at_last;
} probe;

static struct {
	uint32_t word;
	int pulses;
	bool clock;
	avr_cycle_count_t rose;
} hx711;

static avr_irq_t *pin_irq(char port, int pin)
{
	return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), pin);
}

static void drive(int pin, bool level)
{
	driven |= 1 << pin;
	levels = (levels & ~(1 << pin)) | level << pin;
	// Without this, simavr lets a pull-up win at each write to the port.
	avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('D'), &(avr_ioport_external_t){.name = 'D', .mask = driven, .value = levels});
	avr_raise_irq(pin_irq('D', pin), level);
}

static void probe_set(bool high)
{
	high = high && avr->data[DDRB] >> PWM_PIN & 1; // an input is held low by the driver's pull-down
	if (probe.high) {
		probe.high_time += avr->cycle - probe.updated;
		probe.last_high = avr->cycle;
	} else if (high) {
		if (probe.rises++ == 0) {
			probe.first_rise = avr->cycle;
			probe.high_at_first = probe.high_time;
		}
		probe.last_rise = avr->cycle;
		probe.high_at_last = probe.high_time;
	}
	probe.updated = avr->cycle;
	probe.high = high;
}

static void on_pwm(avr_irq_t *irq, uint32_t value, void *unused)
{
	(void)irq, (void)unused;
	probe_set(value & 1);
}

void wiring_report(void)
{
	probe_set(probe.high);
	double hz = 0, duty = probe.high_time ? (double)probe.high_time / (avr->cycle - probe.since) : 0;
	if (probe.rises > 1) { // over whole periods
		double span = probe.last_rise - probe.first_rise;
		hz = (probe.rises - 1) / span * avr->frequency;
		duty = (probe.high_at_last - probe.high_at_first) / span;
	}
	printf("pwm %llu %f %f %llu\n", (unsigned long long)avr->cycle / CYCLES_PER_US, hz, duty,
	       (unsigned long long)probe.last_high / CYCLES_PER_US);
	probe.rises = probe.high_time = 0;
	probe.since = avr->cycle;
}

static avr_cycle_count_t toggle(avr_t *core, avr_cycle_count_t when, void *half_period)
{
	(void)core;
	int pin = (avr_cycle_count_t *)half_period - half_periods;
	drive(pin, !(levels >> pin & 1));
	return when + half_periods[pin];
}

static avr_cycle_count_t hx711_convert(avr_t *core, avr_cycle_count_t when, void *unused)
{
	(void)unused;
	// Any other count picks another gain: fall silent, so that a test sees it.
	if (hx711.pulses == 25) {
		hx711.pulses = 0;
		drive(HX711_DATA, 0);
	}
	return when + core->frequency / 80;
}

static void on_hx711_clock(avr_irq_t *irq, uint32_t value, void *unused)
{
	(void)irq, (void)unused;
	if ((value & 1) == hx711.clock)
		return;
	hx711.clock = value & 1;
	if (hx711.clock) {
		hx711.rose = avr->cycle;
		hx711.pulses++;
		drive(HX711_DATA, hx711.pulses > 24 || hx711.word >> (24 - hx711.pulses) & 1);
	} else if (avr->cycle - hx711.rose > 60 * CYCLES_PER_US) {
		hx711.pulses = 99; // powered down
	}
}

// simavr 1.6 announces a new OCR1A in fast PWM, but goes on using the old one.
// The chip takes it up at the next period, and so does the timer after this.
static void on_compare_value(avr_irq_t *irq, uint32_t value, void *io)
{
	(void)irq;
	avr_timer_t *timer = io;
	timer->comp[AVR_TIMER_COMPA].comp_cycles = (value + 1) * timer->tov_cycles / (timer->tov_top + 1);
}

void wiring_start(avr_t *core)
{
	avr = core;
	for (avr_io_t *io = avr->io_port; io; io = io->next) {
		if (io->irq_ioctl_get != AVR_IOCTL_TIMER_GETIRQ('1'))
			continue;
		io->irq[TIMER_IRQ_OUT_PWM0].flags &= ~IRQ_FLAG_FILTERED; // the same value is news after a reset
		avr_irq_register_notify(io->irq + TIMER_IRQ_OUT_PWM0, on_compare_value, io);
	}
	avr_irq_register_notify(pin_irq('B', PWM_PIN), on_pwm, NULL);
}

// An open pin is high only if the firmware pulls it up. Writing PIND also brings
// back the levels that a simulated reset wipes.
void wiring_refresh(void)
{
	avr->data[PIND] = (levels & driven) | (avr->data[PORTD] & ~driven);
	probe_set(probe.high);
}

bool wiring_command(const char *line)
{
	unsigned pin;
	int value;
	char level[8];
	if (sscanf(line, "pin %u %7s", &pin, level) == 2 && pin < 8) {
		drive(pin, strcmp(level, "0") != 0);
		if (strcmp(level, "open") == 0)
			driven &= ~(1 << pin);
	} else if (sscanf(line, "pulse %u %d", &pin, &value) == 2 && pin < 8) {
		drive(pin, 1);
		half_periods[pin] = (avr_cycle_count_t)value * CYCLES_PER_US / 2;
		avr_cycle_timer_cancel(avr, toggle, &half_periods[pin]);
		if (value > 0)
			avr_cycle_timer_register(avr, half_periods[pin], toggle, &half_periods[pin]);
	} else if (sscanf(line, "adc %u %d", &pin, &value) == 2 && pin < 8) {
		avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_ADC_GETIRQ, ADC_IRQ_ADC0 + pin), value);
	} else if (sscanf(line, "hx711 %d", &value) == 1) {
		hx711.word = value;
		hx711.pulses = 25;
		drive(HX711_DATA, 1);
		avr_irq_register_notify(pin_irq('D', HX711_CLOCK), on_hx711_clock, NULL);
		avr_cycle_timer_register(avr, avr->frequency / 80, hx711_convert, NULL);
	} else {
		return false;
	}
	return true;
}

// The simulated UART, joined to a pseudo-terminal.
#include "simboard.h"

#include <avr_uart.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <termios.h>
#include <unistd.h>

// 11.5 at 115200 baud, less a margin for simavr, which counts 11 bits to a byte.
#define BYTES_PER_MS 10

struct transcript {
	const char *verb;
	int length;
	char text[128];
};

static avr_t *avr;
static int terminal;
static char queue[1 << 16]; // towards the firmware
static uint16_t head, tail;

static void transcribe(struct transcript *t, char byte)
{
	if (byte == '\n') {
		printf("%s %llu %.*s\n", t->verb, (unsigned long long)avr->cycle / CYCLES_PER_US, t->length, t->text);
		t->length = 0;
	} else if (byte != '\r' && t->length < (int)sizeof t->text) {
		t->text[t->length++] = byte;
	}
}

static void on_output(avr_irq_t *irq, uint32_t value, void *unused)
{
	static struct transcript said = {.verb = "said"};
	(void)irq, (void)unused;
	char byte = value;
	if (!paced)
		transcribe(&said, byte);
	else if (write(terminal, &byte, 1) < 0 && errno != EAGAIN) // a UART does not wait for its reader
		err(1, "writing to the pseudo-terminal");
}

const char *uart_start(avr_t *core)
{
	avr = core;
	terminal = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	struct termios mode;
	if (terminal < 0 || grantpt(terminal) || unlockpt(terminal) || tcgetattr(terminal, &mode))
		err(1, "opening a pseudo-terminal");
	cfmakeraw(&mode);
	tcsetattr(terminal, TCSANOW, &mode);
	avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT), on_output, NULL);
	avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &(uint32_t){0}); // no echo, and no sleeping on a poll
	return ptsname(terminal);
}

void uart_send(const char *text)
{
	while (*text)
		queue[head++] = *text++;
	queue[head++] = '\r';
	queue[head++] = '\n';
}

void uart_exchange(void)
{
	static struct transcript heard = {.verb = "heard"};
	char bytes[BYTES_PER_MS];
	ssize_t count = paced ? read(terminal, bytes, sizeof bytes) : 0;
	for (ssize_t i = 0; i < count; i++)
		queue[head++] = bytes[i];
	for (int i = 0; i < BYTES_PER_MS && tail != head; i++, tail++) {
		avr_raise_irq(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_INPUT), (uint8_t)queue[tail]);
		transcribe(&heard, queue[tail]);
	}
}

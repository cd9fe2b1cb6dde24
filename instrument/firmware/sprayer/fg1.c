#include "fg1.h"

#include <string.h>

#include "board.h"
#include "motor.h"

#define VERSION "1.0"

static const char hex[] = "0123456789ABCDEF";

static uint8_t checksum(const char *body, uint8_t length)
{
	uint8_t sum = 0;
	while (length--)
		sum ^= *body++;
	return sum;
}

static void send(struct line *line)
{
	uint8_t sum = checksum(line->text + 1, line->length - 1);
	line_char(line, '*');
	line_char(line, hex[sum >> 4]);
	line_char(line, hex[sum & 15]);
	serial_send(line);
}

void fg1_identify(void)
{
	struct line line = {0};
	line_text(&line, "$ID,fg1," VERSION);
	send(&line);
}

void fg1_telemetry(const uint32_t *values, uint8_t count)
{
	struct line line = {0};
	line_text(&line, "$TEL");
	while (count--) {
		line_char(&line, ',');
		line_number(&line, *values++, 0);
	}
	send(&line);
}

// Returns -1 for anything but digits that make 0 to FULL_DUTY.
static int16_t parse_duty(const char *text)
{
	int16_t duty = 0;
	do {
		if (*text < '0' || *text > '9')
			return -1;
		duty = duty * 10 + (*text - '0');
		if (duty > FULL_DUTY)
			return -1;
	} while (*++text);
	return duty;
}

static bool is_hex_of(char c, uint8_t nibble)
{
	return c == hex[nibble] || c == (hex[nibble] | 0x20); // either case
}

// The frame is what lay between the $ and the line's end.
static void obey(char *frame, uint8_t length, uint32_t now)
{
	if (length < 3)
		return;
	length -= 3;
	uint8_t sum = checksum(frame, length);
	if (frame[length] != '*' || !is_hex_of(frame[length + 1], sum >> 4) || !is_hex_of(frame[length + 2], sum & 15))
		return;
	frame[length] = '\0';
	if (strcmp(frame, "STOP") == 0) {
		motor_stop();
	} else if (strcmp(frame, "ID") == 0) {
		fg1_identify();
	} else if (strncmp(frame, "DUTY,", 5) == 0) {
		int16_t duty = parse_duty(frame + 5);
		if (duty >= 0)
			motor_command(duty, now);
	}
}

void fg1_listen(uint32_t now)
{
	static char frame[16];
	static uint8_t length;
	static bool inside;
	// About 12 bytes come in a millisecond. The bound keeps a flood from starving the interlocks.
	for (uint8_t budget = 32; budget > 0; budget--) {
		int16_t byte = serial_read();
		if (byte < 0)
			return;
		if (byte == '$') {
			inside = true;
			length = 0;
		} else if (inside && byte >= ' ' && length < sizeof frame) {
			frame[length++] = byte;
		} else {
			if (inside && (byte == '\r' || byte == '\n'))
				obey(frame, length, now);
			inside = false;
		}
	}
}

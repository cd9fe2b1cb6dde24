# Firmware for an Arduino Uno or Nano. See docs/firmware.md.
OUT      ?= build
PORT     ?= /dev/ttyUSB0
BAUD     ?= 115200
# Overrides for a settings.h, such as SETTINGS='-DLIMIT_MA=20000'.
SETTINGS ?=

WARNINGS = -Wall -Wextra -Werror
AVRFLAGS = -mmcu=atmega328p -DF_CPU=16000000UL -std=gnu11 -Os $(WARNINGS) -Iboard \
           -ffunction-sections -fdata-sections -Wl,--gc-sections $(SETTINGS)
IMAGES   = sprayer bridge bridge-hx711

.PHONY: all clean always $(IMAGES:%=flash-%)

all: $(IMAGES:%=$(OUT)/%.hex)

$(OUT)/sprayer.elf: $(wildcard sprayer/*.c)
$(OUT)/bridge.elf: bridge/main.c bridge/speed.c bridge/analogue.c
$(OUT)/bridge-hx711.elf: bridge/main.c bridge/speed.c bridge/hx711.c

# Always rebuilt, so that an image with other SETTINGS is never flashed.
$(IMAGES:%=$(OUT)/%.elf): $(wildcard board/*.c) always
	@mkdir -p $(OUT)
	avr-gcc $(AVRFLAGS) -o $@ $(filter %.c,$^)

$(OUT)/%.hex: $(OUT)/%.elf
	avr-objcopy -O ihex -j .text -j .data $< $@
	@avr-size $<

$(IMAGES:%=flash-%): flash-%: $(OUT)/%.hex
	avrdude -p atmega328p -c arduino -P $(PORT) -b $(BAUD) -D -U flash:w:$<:i

# The simulated board that the tests run the images on.
$(OUT)/simboard: $(wildcard simavr/*.[ch])
	@mkdir -p $(OUT)
	$(CC) -O2 -D_GNU_SOURCE $(WARNINGS) -isystem /usr/include/simavr -o $@ $(filter %.c,$^) -lsimavr

clean:
	rm -rf build

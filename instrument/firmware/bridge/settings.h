// What depends on the parts fitted. Override with make SETTINGS='-DNAME=value'.
#pragma once

// The 5 V rail, as measured: it is the ADC's reference.
#ifndef REFERENCE_MV
#define REFERENCE_MV 5000
#endif

// The supply's divider: 30 kΩ over 10 kΩ.
#ifndef SUPPLY_DIVIDER
#define SUPPLY_DIVIDER 4.0
#endif

#ifndef PULSES_PER_TURN
#define PULSES_PER_TURN 1
#endif

// With no pulse for this long, the shaft stands.
#ifndef STANDSTILL_MS
#define STANDSTILL_MS 2000
#endif

// Between lines of the ADC build. An HX711 sets its own pace.
#ifndef SAMPLE_MS
#define SAMPLE_MS 10
#endif
_Static_assert(SAMPLE_MS >= 6, "115200 baud cannot carry lines that fast");

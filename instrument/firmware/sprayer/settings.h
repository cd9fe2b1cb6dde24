// What depends on the parts fitted. Override with make SETTINGS='-DNAME=value'.
#pragma once

#ifndef PWM_HZ
#define PWM_HZ 21000
#endif

// The 5 V rail, as measured: it is the ADC's reference.
#ifndef REFERENCE_MV
#define REFERENCE_MV 5000
#endif

// The battery's divider: 30 kΩ over 10 kΩ.
#ifndef BATTERY_DIVIDER
#define BATTERY_DIVIDER 4.0
#endif

// A Hall sensor of 66 mV/A that rests at half the rail.
#ifndef CURRENT_MV_PER_A
#define CURRENT_MV_PER_A 66
#endif
#ifndef CURRENT_ZERO_MV
#define CURRENT_ZERO_MV (REFERENCE_MV / 2)
#endif

// The motor stops above this current, once it has lasted longer than an inrush.
#ifndef LIMIT_MA
#define LIMIT_MA 28000
#endif
#ifndef LIMIT_MS
#define LIMIT_MS 100
#endif

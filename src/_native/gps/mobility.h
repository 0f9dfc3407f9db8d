/* mobility.h: the levels that both planners share. */
#pragma once

/* Stationary, walking, running or cycling, vehicle. */
#define JG_MOBILITY 4

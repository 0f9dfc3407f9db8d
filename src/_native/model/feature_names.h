/* feature_names.h: the name of each column that the kernels compute, by which a model asks for it.
 * A released name never changes its meaning. A part that the build leaves out has no names. */
#pragma once
#include "model/stage.h"

jg_feature_names jg_motion_feature_names(void);
jg_feature_names jg_window_feature_names(jg_family family);
jg_feature_names jg_sound_feature_names(void);

#include "options/apply.h"

static int call_setter(GARKStep step, const GarkSetting* setting, int part) {
  const GarkOption* option = setting->option;
  if (option->word) return option->word(step, setting->word);
  if (option->real) return option->real(step, setting->number);
  if (option->count) return option->count(step, (int)setting->number);
  if (option->part_word) return option->part_word(step, part, setting->word);
  if (option->part_real) return option->part_real(step, part, setting->number);
  if (option->part_count) return option->part_count(step, part, (int)setting->number);
  return option->flag ? option->flag(step) : 0;
}

/* A setting for one partition beats one for all, and otherwise the later one wins. */
static bool is_overruled(const GarkSettings* settings, int index, int part) {
  const GarkSetting* own = &settings->items[index];
  for (int i = 0; i < settings->count; i++) {
    const GarkSetting* other = &settings->items[i];
    if (other->option != own->option) continue;
    if (other->part == own->part ? i > index : own->part < 0 && other->part == part) return true;
  }
  return false;
}

int gark_setting_apply(const GarkSettings* settings, int index, GARKStep step, unsigned parts) {
  const GarkSetting* setting = &settings->items[index];
  if (setting->part >= 0 || !gark_option_has_part(setting->option))
    return is_overruled(settings, index, setting->part) ? 0
                                                        : call_setter(step, setting, setting->part);
  for (int part = 0; part < GARK_MAX_PARTITIONS; part++)
    if ((parts >> part & 1U) && !is_overruled(settings, index, part))
      GARK_TRY(call_setter(step, setting, part));
  return 0;
}

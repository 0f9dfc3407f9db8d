#include "json.h"

/* The place of the quote that closes a string whose text starts at `at`, or n or more if there is none. */
static size_t string_end(const char *text, size_t at, size_t n) {
    while (at < n && text[at] != '"') at += text[at] == '\\' ? 2 : 1;
    return at;
}

jg_json_cut jg_json_find_cut(const char *text, size_t n) {
    static const bool matters[256] = {['"'] = true, [','] = true, ['['] = true,
                                      [']'] = true, ['{'] = true, ['}'] = true};
    jg_json_cut cut = {0};
    size_t depth = 0;
    for (size_t at = 0; at < n; at++) {
        const char c = text[at];
        if (!matters[(unsigned char)c]) continue;
        if (c == '"') {
            at = string_end(text, at + 1, n);
        } else if (c == ',') {
            if (depth == 0) cut.end = at;
        } else if (c == '[' || c == '{') {
            depth++;
            if (depth > cut.deepest) cut.deepest = depth;
        } else if (depth > 0) {
            depth--;
        } else {
            cut.end = at;
            cut.closed = true;
            break;
        }
    }
    return cut;
}

// SPDX-License-Identifier: GPL-2.0 OR MIT
/* Integers of any size, floats, and Clojure's decimals, ratios and hexadecimals. */
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "history/number.h"
#include "history/value.h"

static const char *skip_sign(const char *at, const char *end)
{
	return at + (at < end && (*at == '-' || *at == '+'));
}

static const char *skip_digits(const char *at, const char *end)
{
	while (at < end && cmon_is_digit(*at))
		at++;
	return at;
}

/* The caller's locale may have a decimal comma. For "C", newlocale() allocates nothing. */
static locale_t enter_c_locale(void)
{
	return uselocale(newlocale(LC_ALL_MASK, "C", NULL));
}

static void leave_c_locale(locale_t before)
{
	freelocale(uselocale(before));
}

static bool is_real(const char *at, const char *end)
{
	const char *digits = skip_sign(at, end), *whole = skip_digits(digits, end);

	at = whole;
	if (at < end && *at == '.')
		at = skip_digits(at + 1, end);
	if (end - at > 1 && (*at == 'e' || *at == 'E') && cmon_is_digit(end[-1]))
		at = skip_digits(skip_sign(at + 1, end), end);
	return digits < whole && whole < at && at == end;
}

bool cmon_number_real(const char *text, size_t size, double *real)
{
	char copy[CMON_MAX_NUMBER_SIZE + 1];
	locale_t before;

	if (size >= sizeof(copy) || !is_real(text, text + size))
		return false;
	memcpy(copy, text, size);
	copy[size] = '\0';
	before = enter_c_locale();
	*real = strtod(copy, NULL);
	leave_c_locale(before);
	return isfinite(*real);
}

double cmon_number_roughly(const char *text, size_t size)
{
	uint64_t whole = 0;
	double real;

	if (size > 19 || skip_digits(text, text + size) != text + size)
		return cmon_number_real(text, size, &real) ? real : 0;
	for (size_t i = 0; i < size; i++)
		whole = 10 * whole + (text[i] - '0');
	return (double)whole;
}

int cmon_real_value(struct cmon_history *history, double real, struct cmon_value *value)
{
	locale_t before = enter_c_locale();
	char text[40];
	int size = 0;

	real += 0.0; /* -0.0 equals 0.0 */
	for (int precision = 15; precision <= 17; precision++) {
		size = snprintf(text, sizeof(text), "%.*g", precision, real);
		if (strtod(text, NULL) == real)
			break;
	}
	leave_c_locale(before);
	if (!strpbrk(text, ".e"))
		size += snprintf(text + size, sizeof(text) - size, ".0");
	return cmon_intern_text(history, CMON_ATOM_LITERAL, text, size, value);
}

static int integer_value(struct cmon_history *history, bool negative, const char *at,
			 const char *end, struct cmon_value *value)
{
	char big[CMON_MAX_NUMBER_SIZE + 3];
	uint64_t magnitude = 0;

	while (at < end && *at == '0')
		at++;
	for (const char *digit = at; digit < end; digit++)
		magnitude = 10 * magnitude + (*digit - '0');
	if (end - at <= 19 && magnitude <= (uint64_t)INT64_MAX + negative) {
		*value = cmon_integer((int64_t)(negative ? -magnitude : magnitude));
		return 0;
	}
	return cmon_intern_text(history, CMON_ATOM_LITERAL, big,
				snprintf(big, sizeof(big), "%s%.*sN", negative ? "-" : "",
					 (int)(end - at), at),
				value);
}

static int hexadecimal_value(struct cmon_history *history, bool negative, const char *at,
			     const char *end, struct cmon_value *value)
{
	char text[24] = "";
	int size;

	if (end - at > 16)
		return -EINVAL;
	memcpy(text, at, end - at);
	if (strspn(text, "0123456789abcdefABCDEF") != (size_t)(end - at))
		return -EINVAL;
	size = snprintf(text, sizeof(text), "%llu", strtoull(text, NULL, 16));
	return integer_value(history, negative, text, text + size, value);
}

int cmon_number_value(struct cmon_history *history, const char *text, size_t size,
		      struct cmon_value *value)
{
	const char *end = text + size, *digits = skip_sign(text, end);
	const char *rest = skip_digits(digits, end);
	bool decimal, ratio;
	double real;

	if (rest == digits || size - (end[-1] == 'N') > CMON_MAX_NUMBER_SIZE)
		return -EINVAL;
	if (rest == end || (rest + 1 == end && *rest == 'N'))
		return integer_value(history, *text == '-', digits, rest, value);
	if (end - digits > 2 && !memcmp(digits, "0x", 2))
		return hexadecimal_value(history, *text == '-', digits + 2, end, value);
	if (cmon_number_real(text, size, &real))
		return cmon_real_value(history, real, value);
	decimal = end[-1] == 'M' && (rest + 1 == end || is_real(text, end - 1));
	ratio = *rest == '/' && rest + 1 < end && skip_digits(rest + 1, end) == end;
	if (!decimal && !ratio)
		return -EINVAL;
	return cmon_intern_text(history, CMON_ATOM_LITERAL, text, size, value);
}

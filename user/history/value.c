// SPDX-License-Identifier: GPL-2.0 OR MIT
/* The table of atoms: an open-addressed index over contents that never move. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "history/value.h"

#define BLOCK_SIZE (64 << 10)

struct block {
	struct block *next;
	size_t used;
	size_t size;
	char bytes[] __attribute__((aligned(8)));
};

struct cmon_atoms {
	struct cmon_atom *atoms; /* room for half as many as there are slots */
	size_t count;
	uint32_t *slots; /* an atom's number plus one, or 0 */
	size_t nr_slots;
	struct block *blocks;
};

void cmon_atoms_free(struct cmon_atoms *atoms)
{
	if (!atoms)
		return;
	while (atoms->blocks) {
		struct block *block = atoms->blocks;

		atoms->blocks = block->next;
		free(block);
	}
	free(atoms->slots);
	free(atoms->atoms);
	free(atoms);
}

static bool is_collection(enum cmon_atom_type type)
{
	return type >= CMON_ATOM_VECTOR;
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
	hash = (hash ^ word) * 0x9e3779b97f4a7c15ULL;
	return hash ^ hash >> 32;
}

/* The table's address is the seed, so that a file cannot be made to collide. */
static uint32_t hash_atom(const struct cmon_atoms *table, const struct cmon_atom *atom)
{
	uint64_t hash = mix((uintptr_t)table + atom->type, (uint64_t)atom->size << 8);
	uint64_t word;
	size_t i;

	if (is_collection(atom->type)) {
		for (i = 0; i < atom->size; i++)
			hash = mix(hash + atom->items[i].kind, atom->items[i].bits);
		return mix(hash, 0);
	}
	for (i = 0; i + sizeof(word) <= atom->size; i += sizeof(word)) {
		memcpy(&word, atom->text + i, sizeof(word));
		hash = mix(hash, word);
	}
	for (word = 0; i < atom->size; i++)
		word = word << 8 | (unsigned char)atom->text[i];
	return mix(mix(hash, word), 0);
}

static bool same_atom(const struct cmon_atom *a, const struct cmon_atom *b)
{
	if (a->hash != b->hash || a->type != b->type || a->size != b->size)
		return false;
	if (!is_collection(a->type))
		return !a->size || !memcmp(a->text, b->text, a->size);
	for (size_t i = 0; i < a->size; i++)
		if (!cmon_value_equal(a->items[i], b->items[i]))
			return false;
	return true;
}

static uint32_t *find_slot(const struct cmon_atoms *table, const struct cmon_atom *atom)
{
	size_t mask = table->nr_slots - 1;
	size_t i = atom->hash & mask;

	while (table->slots[i] && !same_atom(&table->atoms[table->slots[i] - 1], atom))
		i = (i + 1) & mask;
	return &table->slots[i];
}

static int grow(struct cmon_atoms *table)
{
	size_t nr_slots = table->nr_slots ? 2 * table->nr_slots : 64;
	struct cmon_atom *atoms;
	uint32_t *slots;

	if (nr_slots > UINT32_MAX / 2)
		return -ENOMEM;
	atoms = reallocarray(table->atoms, nr_slots / 2, sizeof(*atoms));
	if (!atoms)
		return -ENOMEM;
	table->atoms = atoms;
	slots = calloc(nr_slots, sizeof(*slots));
	if (!slots)
		return -ENOMEM;
	free(table->slots);
	table->slots = slots;
	table->nr_slots = nr_slots;
	for (size_t i = 0; i < table->count; i++)
		*find_slot(table, &atoms[i]) = i + 1;
	return 0;
}

/* A lasting copy of @data, with a NUL after it. */
static const char *keep(struct cmon_atoms *table, const void *data, size_t size)
{
	size_t room = (size + 8) & ~(size_t)7;
	struct block *block = table->blocks;
	char *copy;

	if (!block || block->size - block->used < room) {
		size_t block_size = room > BLOCK_SIZE / 4 ? room : BLOCK_SIZE;

		block = malloc(sizeof(*block) + block_size);
		if (!block)
			return NULL;
		*block = (struct block){ .next = table->blocks, .size = block_size };
		table->blocks = block;
	}
	copy = block->bytes + block->used;
	block->used += room;
	if (size)
		memcpy(copy, data, size);
	copy[size] = '\0';
	return copy;
}

static int intern(struct cmon_history *history, struct cmon_atom atom, size_t bytes,
		  struct cmon_value *value)
{
	struct cmon_atoms *table;
	uint32_t *slot;

	if (!history->atoms)
		history->atoms = calloc(1, sizeof(*history->atoms));
	table = history->atoms;
	if (!table || bytes > INT32_MAX || (table->count == table->nr_slots / 2 && grow(table)))
		return -ENOMEM;
	atom.hash = hash_atom(table, &atom);
	slot = find_slot(table, &atom);
	if (!*slot) {
		atom.text = keep(table, atom.text, bytes);
		if (!atom.text)
			return -ENOMEM;
		table->atoms[table->count++] = atom;
		*slot = table->count;
	}
	*value = (struct cmon_value){ *slot - 1, CMON_ATOM };
	return 0;
}

int cmon_intern_text(struct cmon_history *history, enum cmon_atom_type type, const char *text,
		     size_t size, struct cmon_value *value)
{
	struct cmon_atom atom = { .text = text, .size = size, .type = type };

	return intern(history, atom, size, value);
}

bool cmon_atom_find(const struct cmon_history *history, enum cmon_atom_type type, const char *text,
		    size_t size, struct cmon_value *value)
{
	struct cmon_atom atom = { .text = text, .size = size, .type = type };
	uint32_t slot;

	if (!cmon_atom_count(history))
		return false;
	atom.hash = hash_atom(history->atoms, &atom);
	slot = *find_slot(history->atoms, &atom);
	if (slot)
		*value = (struct cmon_value){ slot - 1, CMON_ATOM };
	return slot;
}

int cmon_value_compare(const void *a, const void *b)
{
	const struct cmon_value *x = a, *y = b;

	if (x->kind != y->kind)
		return x->kind < y->kind ? -1 : 1;
	return (x->bits > y->bits) - (x->bits < y->bits);
}

static size_t sort_set(struct cmon_value *items, size_t count)
{
	size_t kept = 1;

	qsort(items, count, sizeof(*items), cmon_value_compare);
	for (size_t i = 1; i < count; i++)
		if (!cmon_value_equal(items[i], items[kept - 1]))
			items[kept++] = items[i];
	return kept;
}

int cmon_intern_items(struct cmon_history *history, enum cmon_atom_type type,
		      struct cmon_value *items, size_t count, struct cmon_value *value)
{
	struct cmon_atom atom = { .items = items, .type = type };

	if (count && type == CMON_ATOM_SET)
		count = sort_set(items, count);
	if (count && type == CMON_ATOM_MAP)
		qsort(items, count / 2, 2 * sizeof(*items), cmon_value_compare);
	atom.size = count;
	return intern(history, atom, count * sizeof(*items), value);
}

size_t cmon_atom_count(const struct cmon_history *history)
{
	return history->atoms ? history->atoms->count : 0;
}

const struct cmon_atom *cmon_atom(const struct cmon_history *history, struct cmon_value value)
{
	if (value.kind != CMON_ATOM || (uint64_t)value.bits >= cmon_atom_count(history))
		return NULL;
	return &history->atoms->atoms[value.bits];
}

const char *cmon_value_string(const struct cmon_history *history, struct cmon_value value,
			      size_t *size)
{
	const struct cmon_atom *atom = cmon_atom(history, value);

	if (!atom || atom->type > CMON_ATOM_KEYWORD)
		return NULL;
	if (size)
		*size = atom->size;
	return atom->text;
}

const struct cmon_value *cmon_value_items(const struct cmon_history *history,
					  struct cmon_value value, size_t *count)
{
	const struct cmon_atom *atom = cmon_atom(history, value);

	*count = 0;
	if (!atom || !is_collection(atom->type))
		return NULL;
	*count = atom->size;
	return atom->items;
}

bool cmon_value_is(const struct cmon_history *history, struct cmon_value value, const char *word)
{
	const struct cmon_atom *atom = cmon_atom(history, value);

	return atom && !is_collection(atom->type) && atom->size == strlen(word) &&
	       !memcmp(atom->text, word, atom->size);
}

bool cmon_txn_step(const struct cmon_history *history, const struct cmon_op *op, size_t index,
		   struct cmon_txn_step *step)
{
	const struct cmon_value *items;
	size_t count;

	items = cmon_value_items(history, cmon_op_value(op, CMON_ARG0), &count);
	if (index >= count)
		return false;
	items = cmon_value_items(history, items[index], &count);
	if (count != 3)
		return false;
	step->write = cmon_value_is(history, items[0], "write") ||
		      cmon_value_is(history, items[0], "w");
	step->key = items[1];
	step->value = items[2];
	return step->write || cmon_value_is(history, items[0], "read") ||
	       cmon_value_is(history, items[0], "r");
}

package org.mortensen.internal.record;

/**
 * One experiment of a record, with its own start and clock.
 *
 * @param name the text of its cells in the run column, as written; empty if there is no such column
 */
public record Run(String name, Measurements measurements) {}

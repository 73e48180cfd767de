/**
 * The Java half of the Python package: what would be slow if each step crossed between the two
 * languages. It is a client of the public library, and no part of it.
 */
package org.mortensen.cli.python;

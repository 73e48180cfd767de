/** The problem file: from TOML text and overrides to a model, a record and a method. */
package org.mortensen.internal.problem;

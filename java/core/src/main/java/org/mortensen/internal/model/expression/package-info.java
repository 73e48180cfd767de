/** The expression language: its syntax, its elementary operations and their derivatives. */
package org.mortensen.internal.model.expression;

/** The stored form of a fitted value function. docs/value-function.md specifies its bytes. */
package org.mortensen.internal.fit.valuefile;

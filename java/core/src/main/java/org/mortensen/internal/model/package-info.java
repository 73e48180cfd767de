/** The model as a function of (t, x, v, u), with exact sparse first and second derivatives. */
package org.mortensen.internal.model;

/** Records that a model generates itself, from given or random disturbances and noise. */
package org.mortensen.internal.record.simulation;

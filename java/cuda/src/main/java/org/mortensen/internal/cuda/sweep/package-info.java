/** Open-loop solves on the GPU: their batches, their launches and their results. */
package org.mortensen.internal.cuda.sweep;

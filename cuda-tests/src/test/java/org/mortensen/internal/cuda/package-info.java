/**
 * The tests of the GPU path. The system property {@code mortensen.gpu} says what they run on: none,
 * a device, or the stand-ins for NVIDIA's libraries.
 */
package org.mortensen.internal.cuda;

/** JMH benchmarks, which {@code benchmarks/kernels} runs from the root of the checkout. */
package org.mortensen.benchmarks;

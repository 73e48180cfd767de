/**
 * The experiments of Breiten, Kunisch and Schröder (arXiv:2310.20321), run again beside their
 * published figures. Nothing outside this package knows those figures or these problems.
 */
package org.mortensen.cli.reproduce;

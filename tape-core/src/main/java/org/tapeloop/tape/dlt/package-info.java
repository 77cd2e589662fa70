/** The Quantum DLT4000 and DLT7000, as a bridge shows them on Fibre Channel. */
@NullMarked
package org.tapeloop.tape.dlt;

import org.jspecify.annotations.NullMarked;

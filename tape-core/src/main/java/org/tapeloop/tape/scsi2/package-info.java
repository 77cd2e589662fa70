/** A plain SCSI-2 tape drive as a bridge shows it on Fibre Channel, for drive models to build on. */
@NullMarked
package org.tapeloop.tape.scsi2;

import org.jspecify.annotations.NullMarked;

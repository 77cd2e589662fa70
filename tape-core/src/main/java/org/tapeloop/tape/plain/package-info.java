/** The AIT and half-inch drives, which are plain SCSI-2 drives under their makers' names. */
@NullMarked
package org.tapeloop.tape.plain;

import org.jspecify.annotations.NullMarked;

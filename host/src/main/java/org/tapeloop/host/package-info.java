/** The built-in host: an FCP initiator with a thread and a socket of its own, and SCSI clients that also run on virtual time. */
@NullMarked
package org.tapeloop.host;

import org.jspecify.annotations.NullMarked;

/** The built-in host: an FCP initiator with a thread and a socket of its own, and the SCSI clients that use it. */
@NullMarked
package org.tapeloop.host;

import org.jspecify.annotations.NullMarked;

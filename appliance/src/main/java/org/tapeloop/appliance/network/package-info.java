/** What {@code serve} adds to an assembly: the sockets that hosts connect to, the capture and the metrics of its ports. */
@NullMarked
package org.tapeloop.appliance.network;

import org.jspecify.annotations.NullMarked;

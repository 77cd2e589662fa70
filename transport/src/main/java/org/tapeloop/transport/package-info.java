/**
 * Everything that touches a socket. {@link PortThread} is the one thread on which a library's ports and devices run.
 * The subpackages carry Ethernet over stream sockets ({@code ethernet}), raw Ethernet ({@code packet}) and the loop's
 * fibres ({@code fibre}).
 */
@NullMarked
package org.tapeloop.transport;

import org.jspecify.annotations.NullMarked;

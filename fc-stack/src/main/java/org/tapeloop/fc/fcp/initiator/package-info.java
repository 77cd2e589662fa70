/**
 * The FCP initiator: it finds targets on any link, and runs commands on them with FCP-2 recovery. {@link FcpInitiator}
 * finds the targets, and {@link RemoteTarget} takes the commands.
 */
@NullMarked
package org.tapeloop.fc.fcp.initiator;

import org.jspecify.annotations.NullMarked;

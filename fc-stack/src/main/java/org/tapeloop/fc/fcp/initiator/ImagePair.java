package org.tapeloop.fc.fcp.initiator;

import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.port.RemotePort;

/** A process login with a target, and the options that both ends agreed. */
record ImagePair(RemotePort remote, FcpParameters agreed) {
    boolean canRetry() {
        return agreed.has(FcpParameters.RETRY);
    }

    /**
     * Whether a command that the target does not know can be taken never to have arrived. With these three options the
     * target keeps every exchange until it is confirmed.
     */
    boolean identifiesTasks() {
        return agreed.has(
                FcpParameters.RETRY | FcpParameters.CONFIRMED_COMPLETION | FcpParameters.TASK_RETRY_IDENTIFIERS);
    }
}

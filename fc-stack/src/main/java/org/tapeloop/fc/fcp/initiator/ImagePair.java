package org.tapeloop.fc.fcp.initiator;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.port.RemotePort;

/** A process login with a target, and the options that both ends agreed. */
public record ImagePair(RemotePort remote, FcpParameters agreed) {
    /** The pair that a PRLI's accept makes, or null if the port is no target or has refused. */
    public static @Nullable ImagePair of(RemotePort remote, FcpParameters offer, ProcessPage accept) {
        boolean made = accept.responseCode() == ProcessPage.EXECUTED
                && accept.has(ProcessPage.IMAGE_PAIR)
                && new FcpParameters(accept.parameters()).has(FcpParameters.TARGET);
        return made ? new ImagePair(remote, new FcpParameters(accept.parameters() & offer.bits())) : null;
    }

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

package org.tapeloop.host;

import java.util.concurrent.CompletableFuture;
import org.tapeloop.fc.fcp.initiator.ScsiRequest;
import org.tapeloop.fc.fcp.initiator.ScsiResult;

/** Carries requests to one target port's logical units. */
@FunctionalInterface
public interface ScsiPort {
    /** Takes the request and its data. The future always completes, and never with an exception. */
    CompletableFuture<ScsiResult> submit(ScsiRequest request);
}

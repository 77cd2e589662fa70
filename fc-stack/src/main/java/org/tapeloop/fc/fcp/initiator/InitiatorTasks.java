package org.tapeloop.fc.fcp.initiator;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.fcp.FcpParameters;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.port.LocalPort;
import org.tapeloop.fc.port.RemotePort;

/**
 * The commands that a port has under way as an FCP initiator, and the options that it offers for them. Finding targets
 * and logging in are left to its owner: {@link FcpInitiator}, or an adapter whose driver does that.
 */
public final class InitiatorTasks {
    /** Whoever keeps the logins. */
    public interface Owner {
        /** Whether the pair still stands. A later login with the same options is another pair. */
        boolean isCurrent(ImagePair pair);

        /** A command has waited REC_TOV for a login that is still suspended, so ADISC should be sent again. */
        void onStillSuspended(RemotePort remote);
    }

    /** A command that has been started. It may take several exchanges, if its FCP_CMND is lost. */
    public static final class Running {
        @Nullable
        InitiatorTask task;

        /** Whether it must not be sent again. */
        boolean aborted;

        /** Sends ABTS. The command's result follows, unless it has already been given. */
        public void abort() {
            aborted = true;
            if (task != null) {
                task.abortOnRequest();
            }
        }
    }

    final LocalPort port;
    final ByteBufAllocator allocator;
    final Owner owner;
    final Set<InitiatorTask> open = new LinkedHashSet<>();
    private final FcpParameters offer;
    private int lastRetryId;

    /** Takes the recovery options to offer, such as {@link FcpInitiator#FULL_RECOVERY}. */
    public InitiatorTasks(LocalPort port, ByteBufAllocator allocator, FcpParameters options, Owner owner) {
        this.port = port;
        this.allocator = allocator;
        this.owner = owner;
        offer = new FcpParameters(options.bits() | FcpParameters.INITIATOR | FcpParameters.READ_XFER_RDY_DISABLED);
    }

    public FcpParameters offer() {
        return offer;
    }

    /** The payload of this port's PRLI. */
    public ByteBuf processLogin() {
        return new ProcessPage(FcType.FCP, ProcessPage.IMAGE_PAIR, offer.bits()).encode(ElsCommand.PRLI);
    }

    /** Accepts a PRLI, because Linux sends one to every port that it logs in with, even when it is the target. */
    public ProcessPage accept(ProcessPage request) {
        boolean pairs = request.has(ProcessPage.IMAGE_PAIR)
                && new FcpParameters(request.parameters()).has(FcpParameters.TARGET);
        return new ProcessPage(FcType.FCP, (pairs ? ProcessPage.IMAGE_PAIR : 0) | ProcessPage.EXECUTED, offer.bits());
    }

    /** Sends the request. Its data stays the caller's until {@code then} is called, which is never inside this call. */
    public Running start(ImagePair pair, ScsiRequest request, Consumer<ScsiResult> then) {
        Running running = new Running();
        InitiatorTask.start(this, pair, request, then, running);
        return running;
    }

    /** Has the commands for this port ask what a LIP has cost them. */
    public void onAuthenticated(RemotePort remote) {
        List.copyOf(open).forEach(task -> task.onAuthenticated(remote));
    }

    /** Fails the commands for this port, whose image pair has ended. */
    public void onPairEnded(RemotePort remote) {
        List.copyOf(open).forEach(task -> task.onProcessLogout(remote));
    }

    /** The next task retry identifier. It is never zero, which stands for none. */
    int nextRetryId() {
        lastRetryId = lastRetryId == -1 ? 1 : lastRetryId + 1;
        return lastRetryId;
    }
}

package org.tapeloop.adapter.isp;

import io.netty.buffer.ByteBuf;
import java.util.function.Consumer;
import org.tapeloop.adapter.port.AdapterPort;
import org.tapeloop.adapter.port.LoginResult;
import org.tapeloop.adapter.port.PortDatabase;
import org.tapeloop.adapter.port.PortEntry;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LoginParameters;
import org.tapeloop.fc.exchange.Reply;

/**
 * The requests to log in to a port, to check a login and to log out.
 *
 * <pre>
 * 8 completion status   10 N_Port handle   12 command and modifiers   16 address (3)   20 eleven words of results
 * </pre>
 */
final class LoginIocbs {
    private static final int PLOGI = 0x0;
    private static final int PRLI = 0x1;
    private static final int ADISC = 0x3;
    private static final int LOGO = 0x8;
    private static final int PRLO = 0x9;

    /** For PLOGI it means "only if not logged in", and for LOGO and PRLO "send nothing". */
    private static final int CONDITIONAL_OR_IMPLICIT = 1 << 4;

    private static final int SKIP_PRLI = 1 << 5;
    private static final int NVME = 1 << 6;

    /** Why a request failed, in the first word of results. */
    private static final int NO_LINK = 0x01;

    private static final int COMMAND_FAILED = 0x04;
    private static final int NO_FABRIC = 0x05;
    private static final int NOT_LOGGED_IN = 0x09;
    private static final int REJECTED = 0x18;
    private static final int PARAMETER_ERROR = 0x19;
    private static final int ADDRESS_USED = 0x1A;
    private static final int HANDLE_USED = 0x1B;

    private static final int RESULTS = 20;
    private static final int CLASS_3_RESULT = 9;

    private final AdapterPort port;

    LoginIocbs(AdapterPort port) {
        this.port = port;
    }

    void execute(Iocb iocb) {
        int handle = iocb.u16(10);
        int flags = iocb.u16(12);
        int command = flags & 0xF;
        boolean modified = (flags & CONDITIONAL_OR_IMPLICIT) != 0;
        PortEntry entry = port.database().withHandle(handle);
        Consumer<LoginResult> then = result -> answer(iocb, result);
        if (handle >= PortDatabase.HANDLES || (command == PRLI && (flags & NVME) != 0)) {
            fail(iocb, PARAMETER_ERROR);
        } else if (command == PLOGI && !port.isLinkUp()) {
            fail(iocb, NO_LINK);
        } else if (command == PLOGI) {
            port.logins().login(handle, iocb.portId(16), modified, (flags & SKIP_PRLI) == 0, then);
        } else if (entry == null && command == LOGO && modified) {
            // The login has already ended, which is all that was asked.
            then.accept(new LoginResult.Done(0));
        } else if (entry == null) {
            fail(iocb, NOT_LOGGED_IN);
        } else {
            switch (command) {
                case PRLI -> port.logins().processLogin(entry, then);
                case ADISC -> port.logins().authenticate(entry, then);
                case PRLO -> port.logins().processLogout(entry, !modified, then);
                case LOGO -> port.logins().logout(entry, !modified, () -> then.accept(new LoginResult.Done(0)));
                default -> fail(iocb, PARAMETER_ERROR);
            }
        }
    }

    private static void answer(Iocb iocb, LoginResult result) {
        if (result instanceof LoginResult.Done done) {
            iocb.answer(withResults(iocb, Completion.COMPLETE, done.serviceParameters())
                    .setIntLE(RESULTS + 4 * CLASS_3_RESULT, LoginParameters.Class3.VALID << 16));
        } else if (result instanceof LoginResult.HandleUsed used) {
            fail(iocb, HANDLE_USED, used.portId());
        } else if (result instanceof LoginResult.AddressUsed used) {
            fail(iocb, ADDRESS_USED, used.handle());
        } else if (result instanceof LoginResult.NoFabric) {
            fail(iocb, NO_FABRIC);
        } else if (result instanceof LoginResult.Failed failed) {
            int state = PortRecords.code(
                    failed.command() == ElsCommand.PLOGI
                            ? PortEntry.State.PLOGI_PENDING
                            : PortEntry.State.PLOGI_COMPLETE);
            if (failed.reply() instanceof Reply.Rejected rejected) {
                fail(iocb, REJECTED, state, rejected.reason() << 16 | rejected.explanation() << 8);
            } else {
                fail(iocb, COMMAND_FAILED, state);
            }
        } else {
            fail(iocb, NOT_LOGGED_IN);
        }
    }

    private static void fail(Iocb iocb, int... results) {
        iocb.answer(withResults(iocb, Completion.ERROR, results));
    }

    private static ByteBuf withResults(Iocb iocb, Completion status, int... results) {
        ByteBuf answer = iocb.echo().setShortLE(8, status.code).setZero(RESULTS, Iocb.BYTES - RESULTS);
        for (int index = 0; index < results.length; index++) {
            answer.setIntLE(RESULTS + 4 * index, results[index]);
        }
        return answer;
    }
}

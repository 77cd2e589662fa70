package org.tapeloop.lab.fault;

import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.stream.Stream;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.els.LsRjt;
import org.tapeloop.fc.els.ProcessPage;
import org.tapeloop.fc.frame.Eof;
import org.tapeloop.fc.frame.FCtl;
import org.tapeloop.fc.frame.FcType;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.FrameHeader;
import org.tapeloop.fc.frame.RCtl;
import org.tapeloop.fc.frame.Sof;
import org.tapeloop.lab.observe.Direction;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.lab.observe.ObservedFrame.Fate;

/** The faults that refuse a link service or end a login. */
final class LoginFaultKinds {
    private LoginFaultKinds() {}

    /** A fault that keeps a host's link service request from the port that should answer it. */
    private abstract static class RequestFault extends FrameFault {
        RequestFault(String name, String effect, Fate fate, RuleKey<?>... settings) {
            super(name, effect, fate, settings);
        }

        @Override
        List<RuleKey<?>> selectors() {
            return List.of(RuleKey.SERVICE);
        }

        @Override
        public RuleKey<?> requiredKey() {
            return RuleKey.SERVICE;
        }

        @Override
        boolean matches(Rule rule, ObservedFrame observed, FrameInjector link) {
            return rule.matches(observed) && observed.isFromHost() && observed.kind() == FrameKind.LS_REQUEST;
        }
    }

    static final class Reject extends RequestFault {
        /** The value is a reason code and its explanation. */
        private static final RuleKey<List<Integer>> REASON = new RuleKey<>(
                "reason",
                "REASON",
                "Of an LS_RJT: a name, or codes such as 09/29 (default: busy).",
                text -> ValueParsers.namedBytes(text, LsRjt.values(), Reject::codes, "09/29"),
                LsRjt.values());

        Reject() {
            super("reject", "answers FLOGI, PLOGI, PRLI or another link service with LS_RJT", Fate.PASSED, REASON);
        }

        private static List<Integer> codes(LsRjt known) {
            return List.of(known.reason(), known.explanation());
        }

        @Override
        void strike(ArmedRule armed, ObservedFrame request, FrameInjector link) {
            FrameHeader header = replyHeader(request.frame().header());
            request.frame().release();
            List<Integer> reason = armed.rule().get(REASON, codes(LsRjt.BUSY));
            ByteBuf payload = LsRjt.encode(reason.get(0), reason.get(1));
            link.inject(new ObservedFrame(
                    request.port(),
                    Direction.TO_HOST,
                    request.host(),
                    FrameKind.LS_RJT,
                    request.service(),
                    request.command(),
                    new Frame(Sof.I3, header, payload, Eof.T)));
        }

        private static FrameHeader replyHeader(FrameHeader request) {
            return new FrameHeader(
                    request.rCtl() == RCtl.ELS_REQUEST ? RCtl.ELS_REPLY : RCtl.FC4_LS_REPLY,
                    request.sId(),
                    0,
                    request.dId(),
                    request.type(),
                    FCtl.RESPONDER | FCtl.LAST_SEQUENCE | FCtl.END_SEQUENCE | FCtl.SEQUENCE_INITIATIVE,
                    0,
                    0,
                    0,
                    request.oxId(),
                    FrameHeader.UNASSIGNED,
                    0);
        }
    }

    static final class Ignore extends RequestFault {
        Ignore() {
            super("ignore", "leaves a link service unanswered", Fate.LOST);
        }

        @Override
        void strike(ArmedRule armed, ObservedFrame observed, FrameInjector link) {
            observed.frame().release();
        }
    }

    static final class Logo extends EventFault {
        Logo() {
            super("logo", "logs a host out");
        }

        @Override
        Stream<Runnable> actions(EventTarget target) {
            return target.logins().map(login -> () -> target.port().logOut(login.portId()));
        }
    }

    static final class Prlo extends EventFault {
        Prlo() {
            super("prlo", "ends a host's process login");
        }

        @Override
        Stream<Runnable> actions(EventTarget target) {
            FaultyPort port = target.port();
            return target.logins().map(login -> () -> {
                port.target().onProcessLogout(login);
                port.port()
                        .request(login.route(), new ProcessPage(FcType.FCP, 0, 0).encode(ElsCommand.PRLO), reply -> {});
            });
        }
    }
}

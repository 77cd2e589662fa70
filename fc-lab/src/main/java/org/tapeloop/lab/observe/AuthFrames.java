package org.tapeloop.lab.observe;

import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.auth.AuthCode;
import org.tapeloop.fc.auth.AuthMessage;
import org.tapeloop.fc.els.ElsCommand;
import org.tapeloop.fc.frame.Frame;
import org.tapeloop.fc.frame.MalformedFrameException;

/** What rules and exercises need to know of the frames of DH-CHAP. */
public final class AuthFrames {
    private AuthFrames() {}

    /** Null unless the frame is an AUTH_ELS request. */
    public static @Nullable AuthCode code(Frame frame) {
        return ElsCommand.ofRequest(frame) == ElsCommand.AUTH_ELS ? AuthCode.of(frame.payload()) : null;
    }

    /** Whether it is a DHCHAP_Reply, or a DHCHAP_Success that answers a challenge. */
    public static boolean hasResponse(Frame frame) {
        AuthMessage.Body body = body(frame);
        return (body instanceof AuthMessage.Reply reply && reply.response().length > 0)
                || (body instanceof AuthMessage.Success success && success.response().length > 0);
    }

    /** Whether it is a DHCHAP_Reply that asks for mutual authentication. */
    public static boolean challengesBack(Frame frame) {
        return body(frame) instanceof AuthMessage.Reply reply && reply.challenge().length > 0;
    }

    private static AuthMessage.@Nullable Body body(Frame frame) {
        try {
            return code(frame) == null
                    ? null
                    : AuthMessage.read(frame.payload()).body();
        } catch (MalformedFrameException e) {
            // The port refuses it.
            return null;
        }
    }
}

package org.tapeloop.transport.libc;

import com.sun.jna.Native;
import com.sun.jna.Platform;
import java.io.IOException;

/** The error number that a failed call of the C library leaves for its thread. */
public final class Errno {
    static {
        Native.register(Platform.C_LIBRARY_NAME);
    }

    private Errno() {}

    public static int last() {
        return Native.getLastError();
    }

    /** Returns a call's result, unless it is negative. */
    public static int check(int result, String what) throws IOException {
        if (result < 0) {
            throw new IOException(what + ": " + strerror(last()));
        }
        return result;
    }

    public static native String strerror(int errno);
}

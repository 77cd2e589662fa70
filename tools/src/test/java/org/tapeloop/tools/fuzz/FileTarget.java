package org.tapeloop.tools.fuzz;

import java.io.IOException;
import java.util.List;
import java.util.Map;

/** A fuzz target whose input stands for files on a disk. */
interface FileTarget {
    Map<String, FileTarget> ALL =
            Map.of("capture", new CaptureTarget(), "image", new ImageTarget(), "cartridge", new CartridgeTarget());

    /** Sound inputs to start from. */
    List<byte[]> seeds() throws IOException;

    /** Throws if the input is a finding. Returns how many frames or records were read, which is 0 if it was refused. */
    long read(byte[] input);

    /** An IOException is how the product refuses a file, and it must give the user a line to read. */
    static void checkRefusal(IOException refusal) {
        String message = refusal.getMessage();
        if (message == null || message.isBlank() || message.lines().count() > 1) {
            throw new AssertionError("a refusal is not one line", refusal);
        }
    }
}

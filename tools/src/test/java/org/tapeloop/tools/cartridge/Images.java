package org.tapeloop.tools.cartridge;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.tapeloop.tape.image.Packing;

/** Makes the files that other programs write. */
public final class Images {
    private Images() {}

    public static byte[] pack(Packing packing, byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        String name = packing == Packing.GZIP ? CompressorStreamFactory.GZIP : packing.toString();
        try (OutputStream out = new CompressorStreamFactory().createCompressorOutputStream(name, packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }
}

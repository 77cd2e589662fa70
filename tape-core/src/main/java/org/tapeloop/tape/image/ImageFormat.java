package org.tapeloop.tape.image;

import java.io.OutputStream;

/** The formats that Tapeloop writes. {@link ImageFile} reads these and more. */
public enum ImageFormat {
    SIMH,
    /** AWSTAPE. */
    AWS;

    public ImageWriter writer(OutputStream out) {
        return this == SIMH ? Simh.writer(out) : Aws.writer(out);
    }
}

# Only other kernels use this one, through _likeness.pxd.

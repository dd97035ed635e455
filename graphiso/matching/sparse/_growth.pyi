# Only other kernels use this one, through _growth.pxd.

! The Fortran binding of glPointSize. It is told where the driver's function is, so that one build
! serves every driver and every kind of context.
module glpoint_binding
  use iso_c_binding
  implicit none

  abstract interface
    subroutine point_size_function(size) bind(c)
      import :: c_float
      real(c_float), value :: size
    end subroutine
  end interface

  procedure(point_size_function), pointer :: point_size => null()

contains

  subroutine glpoint_bind(address) bind(c)
    type(c_funptr), value :: address
    call c_f_procpointer(address, point_size)
  end subroutine

end module

subroutine fglPointSize(size)
  use glpoint_binding
  implicit none
  real*4, intent(in) :: size
  call point_size(size)
end subroutine
